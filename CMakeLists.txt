cmake_minimum_required(VERSION 3.18...3.31)
project(stablevote LANGUAGES CXX)

option(STABLEVOTE_SANITIZE "Build with AddressSanitizer and UBSan" OFF)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
if(STABLEVOTE_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=address,undefined)
endif()

find_package(Threads REQUIRED)
add_library(core STATIC
  native/planner.cpp native/control.cpp native/ranks.cpp native/solver.cpp native/structure.cpp
  native/sweep.cpp)
target_include_directories(core PUBLIC native)
target_compile_options(core PRIVATE -Wall -Wextra)
target_link_libraries(core PUBLIC Threads::Threads)

# One kernel source, built for each instruction set. sweep.cpp picks among them at run time.
function(add_kernel name bytes)
  add_library(kernel_${name} OBJECT native/sweep_kernel.cpp)
  target_compile_definitions(kernel_${name} PRIVATE KERNEL_NAME=fill_${name} KERNEL_BYTES=${bytes})
  target_compile_options(kernel_${name} PRIVATE -Wall -Wextra ${ARGN})
  target_sources(core PRIVATE $<TARGET_OBJECTS:kernel_${name}>)
endfunction()

add_kernel(portable 16)
include(CheckCXXSymbolExists)
check_cxx_symbol_exists(__x86_64__ "" TARGET_IS_X86_64)
if(TARGET_IS_X86_64)
  add_kernel(avx2 32 -mavx2 -mbmi -mbmi2 -mpopcnt)
  add_kernel(avx512 64 -mavx512f -mbmi -mbmi2 -mpopcnt)
  target_compile_definitions(core PRIVATE STABLEVOTE_X86)
endif()

if(SKBUILD)
  find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
  find_package(nanobind CONFIG REQUIRED)
  nanobind_add_module(_native NOMINSIZE native/bindings.cpp)
  target_link_libraries(_native PRIVATE core)
  install(TARGETS _native LIBRARY DESTINATION stablevote)
else()
  add_executable(native_tests tests/native/engines.cpp)
  target_link_libraries(native_tests PRIVATE core)
endif()
