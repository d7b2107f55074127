# decorum_public: the library as it is installed, for programs that use decorum.h alone. It is one
# object of machine code, so any compiler can link it. Only the public names are left global, so none
# of the solver's own can clash with a program's.
set(prelink_flags)
if(CMAKE_INTERPROCEDURAL_OPTIMIZATION)
  set(prelink_flags -O2 ${CMAKE_C_COMPILE_OPTIONS_IPO})
  if(CMAKE_C_COMPILER_ID STREQUAL GNU)
    list(APPEND prelink_flags -flinker-output=nolto-rel)
  endif()
endif()
add_custom_command(
  OUTPUT libdecorum.a
  BYPRODUCTS decorum.o
  DEPENDS libdecorum
  COMMAND ${CMAKE_C_COMPILER} -r -nostdlib ${prelink_flags} -o decorum.o -Wl,--whole-archive
          $<TARGET_FILE:libdecorum> -Wl,--no-whole-archive
  COMMAND ${CMAKE_OBJCOPY} --wildcard --keep-global-symbol=decorum_* decorum.o
  COMMAND ${CMAKE_AR} rcs libdecorum.a decorum.o
  VERBATIM)
add_custom_target(public_library ALL DEPENDS libdecorum.a)

add_library(decorum_public INTERFACE)
add_dependencies(decorum_public public_library)
target_include_directories(decorum_public INTERFACE ${PROJECT_SOURCE_DIR}/core/include)
target_link_libraries(decorum_public INTERFACE ${PROJECT_BINARY_DIR}/libdecorum.a
                      $<TARGET_PROPERTY:libdecorum,INTERFACE_LINK_LIBRARIES>)
