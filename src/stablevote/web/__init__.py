"""The page for counting in a browser, and the HTTP interface under it. Needs the extra `web`.

The server keeps nothing between requests. Each one brings its files and options, and is answered
by a worker process of its own, which calls the public library.
"""
