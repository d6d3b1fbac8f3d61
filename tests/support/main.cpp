// Catch2 v2 is a single header, compiled here once. With v3, Catch2WithMain replaces this file.
#define CATCH_CONFIG_MAIN
#include <catch2/catch.hpp>
