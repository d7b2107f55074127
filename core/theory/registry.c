#include "theory/theory.h"

const Theory *const theory_table[THEORY_COUNT] = {
#define THEORY(id, descriptor) &(descriptor),
#include "catalog/catalog.def"
};

const SortClass *const sort_class_table[KIND_COUNT] = {
#define SORT_KIND(id, number, class) [number] = &(class),
#include "catalog/catalog.def"
};
