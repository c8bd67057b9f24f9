// INVARIANT(condition) aborts if the condition fails. Only the sanitizer builds evaluate it.
#pragma once

#ifdef STABLEVOTE_INVARIANTS
#include <cstdio>
#include <cstdlib>
#define INVARIANT(condition) \
    ((condition)             \
         ? void()            \
         : (std::fprintf(stderr, "%s:%d: %s\n", __FILE__, __LINE__, #condition), std::abort()))
#else
#define INVARIANT(condition) void(sizeof(condition))
#endif
