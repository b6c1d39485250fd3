// Catch2 3 has its `main` in a library.
#if TAPEGRAPH_CATCH == 2
#define CATCH_CONFIG_MAIN
#include <catch2/catch.hpp>
#endif
