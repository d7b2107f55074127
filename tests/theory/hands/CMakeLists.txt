# decorum-hands: `decorum` with this folder's theory, and no change but one more line in the list.
set(list ${PROJECT_SOURCE_DIR}/core/theory/theories.def)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${list})
file(READ ${list} theories)
file(CONFIGURE OUTPUT include/theory/theories.def
     CONTENT "${theories}#include \"tests/theory/hands/hands.def\"\n" @ONLY)

get_target_property(core_sources libdecorum SOURCES)
get_target_property(cli_sources decorum-cached SOURCES)
list(TRANSFORM cli_sources PREPEND ${PROJECT_SOURCE_DIR}/clients/ REGEX "^[^/]")
add_executable(decorum-hands theory.c ${core_sources} ${cli_sources})
set_target_properties(decorum-hands PROPERTIES INTERPROCEDURAL_OPTIMIZATION OFF)
# Only theory.c is new to the linter, which would otherwise take the core with this list.
set_target_properties(decorum-hands PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
target_compile_options(decorum-hands PRIVATE -O0 -UNDEBUG)
target_include_directories(
  decorum-hands PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/include ${PROJECT_SOURCE_DIR}
                        ${PROJECT_SOURCE_DIR}/core ${PROJECT_SOURCE_DIR}/core/include)
target_link_libraries(decorum-hands PRIVATE $<TARGET_PROPERTY:libdecorum,INTERFACE_LINK_LIBRARIES>)

add_library(hands_for_lint OBJECT EXCLUDE_FROM_ALL theory.c)
target_include_directories(hands_for_lint PRIVATE $<TARGET_PROPERTY:decorum-hands,INCLUDE_DIRECTORIES>)
