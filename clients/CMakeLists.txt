file(GLOB cli_sources CONFIGURE_DEPENDS cli/*.c)
add_executable(decorum ${cli_sources})
target_link_libraries(decorum PRIVATE libdecorum)
