cmake_minimum_required(VERSION 3.18)
project(decorum VERSION 0.1.0 LANGUAGES C)

option(DECORUM_WERROR "Treat compiler warnings as errors" OFF)
option(DECORUM_SANITIZE "Build with AddressSanitizer and UBSan" OFF)
option(DECORUM_ASSERT "Keep assertions in an optimised build" OFF)
option(DECORUM_LTO "Use link-time optimisation in Release builds" ON)
option(DECORUM_NATS "Build decorum-node and decorum-batch --nats if libnats is there" ON)
option(DECORUM_TESTS "Build the tests" OFF)

include(cmake/flags.cmake)
find_package(PkgConfig REQUIRED)
include(cmake/nats.cmake)

foreach(part core protocol server clients examples deploy)
  add_subdirectory(${part})
endforeach()
include(cmake/public_library.cmake)

if(DECORUM_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
