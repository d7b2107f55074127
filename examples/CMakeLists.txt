# The examples in C are built so that they stay right. They are not installed.
add_executable(example-api api.c)
add_executable(example-modular theory/main.c theory/modular.c)
foreach(example example-api example-modular)
  set_target_properties(${example} PROPERTIES INTERPROCEDURAL_OPTIMIZATION OFF)
  target_link_libraries(${example} PRIVATE decorum_public)
endforeach()
