# decorum_public: the library as it is installed, for programs that use decorum.h alone. It is one
# object of machine code, so any compiler can link it. Only the public names are left global, so none
# of the solver's own can clash with a program's.
#
# decorum_internal: the same code with all its names, for the unit tests. Linking libdecorum itself
# would repeat link-time optimisation for each of them.
set(prelink_flags)
if(CMAKE_INTERPROCEDURAL_OPTIMIZATION)
  set(prelink_flags -O2 ${CMAKE_C_COMPILE_OPTIONS_IPO})
  if(CMAKE_C_COMPILER_ID STREQUAL GNU)
    list(APPEND prelink_flags -flinker-output=nolto-rel)
  endif()
endif()
add_custom_command(
  OUTPUT libdecorum.a libdecorum_internal.a
  BYPRODUCTS decorum.o
  DEPENDS libdecorum
  COMMAND ${CMAKE_C_COMPILER} -r -nostdlib ${prelink_flags} -o decorum.o -Wl,--whole-archive
          $<TARGET_FILE:libdecorum> -Wl,--no-whole-archive
  COMMAND ${CMAKE_AR} rcs libdecorum_internal.a decorum.o
  COMMAND ${CMAKE_OBJCOPY} --wildcard --keep-global-symbol=decorum_* decorum.o
  COMMAND ${CMAKE_AR} rcs libdecorum.a decorum.o
  VERBATIM)
add_custom_target(public_library ALL DEPENDS libdecorum.a)

function(add_prelinked_library name archive)
  add_library(${name} INTERFACE)
  add_dependencies(${name} public_library)
  target_include_directories(${name} INTERFACE ${PROJECT_SOURCE_DIR}/core/include)
  target_link_libraries(${name} INTERFACE ${PROJECT_BINARY_DIR}/${archive}
                        $<TARGET_PROPERTY:libdecorum,INTERFACE_LINK_LIBRARIES>)
endfunction()

add_prelinked_library(decorum_public libdecorum.a)
add_prelinked_library(decorum_internal libdecorum_internal.a)
