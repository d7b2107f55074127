file(GLOB client_sources CONFIGURE_DEPENDS *.c)
add_library(decorum_client STATIC ${client_sources})
target_link_libraries(decorum_client PUBLIC decorum_protocol)
target_compile_definitions(decorum_client PRIVATE _GNU_SOURCE)
