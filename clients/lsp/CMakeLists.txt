file(GLOB lsp_sources CONFIGURE_DEPENDS *.c)
add_executable(decorum-lsp ${lsp_sources})
target_link_libraries(decorum-lsp PRIVATE decorum_client)
add_dependencies(decorum-lsp decorumd decorum-worker)
