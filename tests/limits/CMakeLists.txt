# count_work: the library once more, with a call at each basic block. Unoptimised code compiles
# quickly, and its counts depend little on the compiler.
get_target_property(sources libdecorum SOURCES)
add_library(decorum_counted OBJECT ${sources})
target_compile_options(decorum_counted PRIVATE -O0 -g0 -fsanitize-coverage=trace-pc
                       "SHELL:-D NDEBUG")

# Splitting text into tokens cannot stop, since the checks after a deadline get their answers too.
set_source_files_properties(${PROJECT_SOURCE_DIR}/core/smtlib/input.c
                            ${PROJECT_SOURCE_DIR}/core/smtlib/lexer.c
                            PROPERTIES COMPILE_OPTIONS -fno-sanitize-coverage=trace-pc)
target_include_directories(decorum_counted PUBLIC ${PROJECT_SOURCE_DIR}/core/include
                           PRIVATE ${PROJECT_SOURCE_DIR}/core)
get_target_property(libraries libdecorum INTERFACE_LINK_LIBRARIES)
target_link_libraries(decorum_counted PUBLIC ${libraries})

add_executable(count_work count_work.c)
target_link_libraries(count_work PRIVATE decorum_counted)
set_target_properties(decorum_counted count_work PROPERTIES INTERPROCEDURAL_OPTIMIZATION OFF)
# The linter would otherwise read the core twice, and once without its assertions.
set_target_properties(decorum_counted PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
