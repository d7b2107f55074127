include(static.cmake)

file(GLOB cli_sources CONFIGURE_DEPENDS cli/*.c)
add_executable(decorum ${cli_sources})
link_libdecorum_for_quick_start(decorum)

add_subdirectory(common)
add_subdirectory(batch)

add_executable(decorum-connect cli/connect/main.c cli/options.c)
target_link_libraries(decorum-connect PRIVATE decorum_client decorum_public)
add_dependencies(decorum decorum-connect)

add_subdirectory(lsp)
