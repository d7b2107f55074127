find_package(Threads REQUIRED)

# decorum-node is built from task/ and queue/ too.
file(GLOB task_sources CONFIGURE_DEPENDS task/*.c)
add_library(decorum_task STATIC ${task_sources})
target_compile_definitions(decorum_task PUBLIC _GNU_SOURCE)
target_link_libraries(decorum_task PUBLIC decorum_client decorum_public Threads::Threads)

file(GLOB batch_sources CONFIGURE_DEPENDS *.c)
add_executable(decorum-batch ${batch_sources})
target_link_libraries(decorum-batch PRIVATE decorum_task)
add_dependencies(decorum-batch decorumd decorum-worker)

if(DECORUM_WITH_NATS)
  file(GLOB queue_sources CONFIGURE_DEPENDS queue/*.c)
  add_library(decorum_queue STATIC ${queue_sources})
  target_compile_definitions(decorum_queue PUBLIC DECORUM_WITH_NATS)
  target_link_libraries(decorum_queue PUBLIC decorum_task PkgConfig::NATS PkgConfig::SODIUM)
  file(GLOB remote_sources CONFIGURE_DEPENDS remote/*.c)
  target_sources(decorum-batch PRIVATE ${remote_sources})
  target_link_libraries(decorum-batch PRIVATE decorum_queue)
endif()
