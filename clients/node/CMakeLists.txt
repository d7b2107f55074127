file(GLOB node_sources CONFIGURE_DEPENDS *.c)
add_executable(decorum-node ${node_sources})
target_link_libraries(decorum-node PRIVATE decorum_queue)
add_dependencies(decorum-node decorumd decorum-worker)
