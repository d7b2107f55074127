/* Datatypes in a model: their operators, and how their values are counted and numbered. */
#ifndef DECORUM_THEORY_DATATYPE_EVALUATE_H
#define DECORUM_THEORY_DATATYPE_EVALUATE_H

#include "model/semantics.h"

extern const Semantics datatype_semantics;

/* As domain_size and domain_value. */
uint64_t datatype_size(Domains *domains, Sort sort);
Term datatype_value(Domains *domains, Sort sort, uint64_t number);

/* How many values one constructor builds. */
uint64_t domain_constructor_size(Domains *domains, Symbol constructor);

Term domain_constructor_value(Domains *domains, Symbol constructor, uint64_t number);

/* A constructor from which the datatype has a value that does not contain another of its own. */
Symbol domain_base_constructor(Domains *domains, Sort datatype);

#endif
