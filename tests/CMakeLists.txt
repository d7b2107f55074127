pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)

# Each tests/<folder>/test_<name>.c is one cmocka program, named <folder>_<name>.
file(GLOB_RECURSE unit_tests CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} test_*.c)
foreach(source ${unit_tests})
  string(REGEX REPLACE "test_([^/]*)\\.c$" "\\1" name ${source})
  string(REPLACE "/" "_" name ${name})
  add_executable(${name} ${source})
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}
                                           INTERPROCEDURAL_OPTIMIZATION OFF)
  target_include_directories(${name} PRIVATE ${PROJECT_SOURCE_DIR}/core .)
  target_link_libraries(${name} PRIVATE PkgConfig::CMOCKA)
  if(source MATCHES "^protocol/")
    target_link_libraries(${name} PRIVATE decorum_protocol)
  elseif(source MATCHES "^server/")
    target_link_libraries(${name} PRIVATE decorum_daemon)
  else()
    target_link_libraries(${name} PRIVATE decorum_internal)
  endif()
  add_test(NAME ${name} COMMAND ${name})
endforeach()

add_subdirectory(fuzz)
add_subdirectory(theory/hands)
