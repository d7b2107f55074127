include(static.cmake)

file(GLOB cli_sources CONFIGURE_DEPENDS cli/*.c)
add_executable(decorum ${cli_sources})
link_libdecorum_for_quick_start(decorum)
