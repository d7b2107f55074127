include(static.cmake)
include_directories(${PROJECT_SOURCE_DIR})

file(GLOB cli_sources CONFIGURE_DEPENDS cli/*.c)
list(APPEND cli_sources common/process.c)
add_executable(decorum ${cli_sources})
link_libdecorum_for_quick_start(decorum)

list(FILTER cli_sources EXCLUDE REGEX "/cache\\.c$")
add_executable(decorum-cached ${cli_sources} cli/cached/cache.c)
link_libdecorum_for_quick_start(decorum-cached)

add_subdirectory(common)
add_subdirectory(batch)
if(DECORUM_WITH_NATS)
  add_subdirectory(node)
endif()

add_executable(decorum-connect cli/connect/main.c cli/arguments.c cli/dialect.c cli/options.c
  cli/totals.c)
target_link_libraries(decorum-connect PRIVATE decorum_client libdecorum)
add_dependencies(decorum decorum-cached decorum-connect)

add_subdirectory(lsp)
