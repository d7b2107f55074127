pkg_check_modules(UV REQUIRED IMPORTED_TARGET GLOBAL libuv>=1.43)

file(GLOB wire_sources CONFIGURE_DEPENDS wire/*.c)
add_library(decorum_wire STATIC ${wire_sources})
target_link_libraries(decorum_wire PUBLIC decorum_protocol)

file(GLOB worker_sources CONFIGURE_DEPENDS worker/*.c)
add_executable(decorum-worker ${worker_sources})
target_link_libraries(decorum-worker PRIVATE decorum_wire decorum_public)
if(DECORUM_SANITIZE)
  target_compile_definitions(decorum-worker PRIVATE DECORUM_SANITIZED)
endif()

# The OpenRPC document is compiled in, as the bytes of an array.
set(openrpc ${PROJECT_SOURCE_DIR}/protocol/openrpc.json)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${openrpc})
file(READ ${openrpc} openrpc_bytes HEX)
string(REGEX REPLACE "(..)" "0x\\1," openrpc_bytes ${openrpc_bytes})
file(CONFIGURE OUTPUT openrpc.inc CONTENT "${openrpc_bytes}")

# The daemon does not link the solver: nothing that a formula does can stall or crash it.
file(GLOB daemon_sources CONFIGURE_DEPENDS daemon/*.c)
list(FILTER daemon_sources EXCLUDE REGEX "/main\\.c$")
add_library(decorum_daemon STATIC ${daemon_sources})
target_compile_definitions(decorum_daemon PRIVATE _GNU_SOURCE)
target_include_directories(decorum_daemon PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(decorum_daemon PUBLIC decorum_wire PkgConfig::UV PkgConfig::SODIUM
                                            PkgConfig::SQLITE)

add_executable(decorumd daemon/main.c)
target_link_libraries(decorumd PRIVATE decorum_daemon)
