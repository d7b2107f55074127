/* From shapes to ground sorts.
 *
 * An instance of a datatype gets its sort at once and its constructors later, from a work list, so
 * recursive and nested datatypes need no recursion here. The list is finite unless a datatype
 * occurs inside itself over ever larger sorts, which shows in the growing names of the instances.
 */
#include "smtlib/parser.h"
#include "smtlib/print.h"
#include "term/walk.h"

enum { STEPS_PER_INSTANCE = 16 };

typedef struct Grounding {
  Rebuilder rebuilder; /* from shapes to sorts */
  Shape instance;      /* supplies the parameters */
  Parser *parser;
  uint32_t offset;
  Sort first;       /* the sorts from here on are new */
  IdVec unfinished; /* datatypes without constructors */
} Grounding;

static bool spell_instance(const Scope *scope, Shape instance, Text *name) {
  const FamilyInfo *family = scope_family(scope, term_payload(scope->shapes, instance));
  if (family->arity)
    text_add_char(name, '(');
  print_symbol(name, scope_text(scope, family->name));
  for (uint32_t i = 0; i < family->arity; i++) {
    text_add_char(name, ' ');
    if (!print_sort(name, scope->terms, instance_argument(scope, instance, i),
                    LONGEST_INSTANCE_NAME) ||
        name->size > LONGEST_INSTANCE_NAME)
      return false;
  }
  if (family->arity)
    text_add_char(name, ')');
  return true;
}

Sort declare_sort_of(Scope *scope, const char *name, const char *undecided) {
  const Sort sort = sort_declare(scope->terms, name);
  scope->terms->sorts.data[sort].undecided = undecided;
  scope->terms->has_undecided_sorts |= undecided != NULL;
  if (!undecided)
    vec_push(scope->sorts, sort);
  return sort;
}

static Sort new_instance(Grounding *grounding, Shape instance) {
  Parser *parser = grounding->parser;
  Scope *scope = parser->scope;
  const FamilyInfo *family = scope_family(scope, term_payload(scope->shapes, instance));
  Text *name = &parser->scratch;
  name->size = 0;
  if (!spell_instance(scope, instance, name))
    return fail_at(parser, grounding->offset,
                   "the parameters of %s nest too deeply; a datatype may not occur inside itself "
                   "with larger parameters",
                   show_name(parser, family->name));
  if (family->arity &&
      !spend_on_sorts(parser, STEPS_PER_INSTANCE + (uint32_t)name->size / 8, grounding->offset))
    return NO_SORT;
  Sort sort = NO_SORT;
  if (family->kind == FAMILY_DATATYPE) {
    sort = sort_declare_datatype(scope->terms, text_string(name));
    vec_push(grounding->unfinished, sort);
  } else {
    sort = declare_sort_of(scope, text_string(name), family->undecided);
  }
  ids_set(&scope->sort_of_shape, instance, sort);
  ids_set(&scope->instance_of, sort, instance);
  ids_set(&scope->declared_by, sort, term_payload(scope->shapes, instance));
  return sort;
}

/* Overwrites the arguments. */
static Sort instance_over(Grounding *grounding, Family family, Sort *arguments, uint32_t count) {
  Scope *scope = grounding->parser->scope;
  const FamilyInfo *info = scope_family(scope, family);
  if (info->kind == FAMILY_CONTAINER)
    return sort_make(scope->terms, info->container,
                     sort_tuple(scope->terms, arguments, MAX(count - 1, 1U)), arguments[count - 1]);
  for (uint32_t i = 0; i < info->arity; i++)
    arguments[i] = shape_leaf(scope, arguments[i]);
  const Shape instance =
      term_make(scope->shapes, OP_APPLY, NO_SORT, family, info->arity, arguments);
  const Sort known = ids_get(&scope->sort_of_shape, instance);
  return known ? known : new_instance(grounding, instance);
}

static Sort known_sort(Rebuilder *rebuilder, Shape shape) {
  const Grounding *grounding = (Grounding *)rebuilder;
  const Scope *scope = grounding->parser->scope;
  const Op op = term_op(scope->shapes, shape);
  if (op == OP_ELEMENT)
    return term_payload(scope->shapes, shape);
  if (op == OP_PARAMETER)
    return instance_argument(scope, grounding->instance, term_payload(scope->shapes, shape));
  const Sort sort = ids_get(&scope->sort_of_shape, shape);
  return sort ? sort : map_get(&rebuilder->results, shape);
}

static Sort ground_step(Rebuilder *rebuilder, Shape shape) {
  Grounding *grounding = (Grounding *)rebuilder;
  Sort *arguments = rebuild_arguments(rebuilder, shape);
  if (!arguments)
    return NO_SORT;
  const Family family = term_payload(rebuilder->terms, shape);
  const bool too_deep = term_op(rebuilder->terms, shape) == OP_ELEMENT;
  const Sort sort =
      too_deep ? fail_sort_depth(grounding->parser, grounding->offset)
               : instance_over(grounding, family, arguments, term_arity(rebuilder->terms, shape));
  rebuilder->failed = !sort;
  return sort;
}

static Sort ground(Grounding *grounding, Shape shape, Shape instance) {
  Parser *parser = grounding->parser;
  grounding->rebuilder =
      (Rebuilder){parser->scope->shapes, parser->budget, ground_step, .known = known_sort};
  grounding->instance = instance;
  const Sort sort = rebuild(&grounding->rebuilder, shape);
  rebuilder_free(&grounding->rebuilder);
  return sort || grounding->rebuilder.failed ? sort : fail_interrupted(parser);
}

static bool add_constructor(Grounding *grounding, Sort datatype, ConstructorShape constructor) {
  Scope *scope = grounding->parser->scope;
  const char **names = memory_allocate(constructor.field_count, sizeof *names);
  Sort *sorts = memory_allocate(constructor.field_count, sizeof *sorts);
  bool sound = true;
  for (uint32_t i = 0; sound && i < constructor.field_count; i++) {
    const FieldShape field = scope->fields.data[constructor.first_field + i];
    names[i] = scope_text(scope, field.name);
    sorts[i] = ground(grounding, field.shape, ids_get(&scope->instance_of, datatype));
    sound = sorts[i];
  }
  if (sound)
    sort_add_constructor(scope->terms, datatype, scope_text(scope, constructor.name),
                         constructor.field_count, names, sorts);
  free(names);
  free(sorts);
  return sound;
}

static bool finish_datatypes(Grounding *grounding) {
  const Scope *scope = grounding->parser->scope;
  if (!grounding->unfinished.size)
    return true;
  while (grounding->unfinished.size) {
    const Sort datatype = vec_pop(grounding->unfinished);
    const FamilyInfo *family = scope_family(scope, scope_family_of(scope, datatype));
    for (uint32_t i = 0; i < family->constructor_count; i++)
      if (!add_constructor(grounding, datatype,
                           scope->constructors.data[family->first_constructor + i]))
        return false;
  }
  return check_datatypes(grounding->parser, grounding->first, grounding->offset);
}

static Grounding begin_grounding(Parser *parser, uint32_t offset) {
  return (Grounding){.parser = parser, .offset = offset, .first = parser->terms->sorts.size};
}

/* After a failure, no shape may lead to a sort that is half made. */
static Sort end_grounding(Grounding *grounding, Sort result) {
  Scope *scope = grounding->parser->scope;
  if (result && !(finish_datatypes(grounding) &&
                  check_sort_depth(grounding->parser, result, grounding->offset)))
    result = NO_SORT;
  for (Sort sort = grounding->first; !result && sort < scope->instance_of.size; sort++)
    ids_set(&scope->sort_of_shape, scope->instance_of.data[sort], NO_SORT);
  vec_free(grounding->unfinished);
  return result;
}

Sort ground_shape(Parser *parser, Shape shape, uint32_t offset) {
  Sort sort = ids_get(&parser->scope->sort_of_shape, shape);
  if (sort)
    return sort;
  Grounding grounding = begin_grounding(parser, offset);
  sort = end_grounding(&grounding, ground(&grounding, shape, NO_SHAPE));
  ids_set(&parser->scope->sort_of_shape, shape, sort);
  return sort;
}

Sort ground_family(Parser *parser, Family family, const Sort *arguments, uint32_t offset) {
  IdVec copy = {0};
  vec_reserve(copy, 2);
  ids_append(&copy, arguments, scope_family(parser->scope, family)->arity);
  Grounding grounding = begin_grounding(parser, offset);
  const Sort sort =
      end_grounding(&grounding, instance_over(&grounding, family, copy.data, copy.size));
  vec_free(copy);
  return sort;
}

/* Pushes the pairs of a shape's and a sort's parts. A mismatch is left for the sort check. */
static void push_parts(const Scope *scope, Shape shape, Sort sort, IdVec *pairs) {
  const Family family = term_payload(scope->shapes, shape);
  const bool container = scope_family(scope, family)->kind == FAMILY_CONTAINER;
  const SortInfo *info = sort_info(scope->terms, sort);
  if (container ? !info->index : scope_family_of(scope, sort) != family)
    return;
  uint32_t count = 0;
  const Sort *indices = container ? sort_components(scope->terms, &info->index, &count) : NULL;
  for (uint32_t i = 0; i < term_arity(scope->shapes, shape); i++) {
    vec_push(*pairs, term_arg(scope->shapes, shape, i));
    if (container)
      vec_push(*pairs, i < count ? indices[i] : info->cell);
    else
      vec_push(*pairs, instance_argument(scope, scope->instance_of.data[sort], i));
  }
}

bool infer_parameters(const Scope *scope, Family family, uint32_t constructor, const Sort *fields,
                      Sort *parameters) {
  const FamilyInfo *info = scope_family(scope, family);
  const ConstructorShape *shapes = &scope->constructors.data[info->first_constructor + constructor];
  IdVec pairs = {0};
  Map seen = {0};
  uint32_t found = 0;
  memset(parameters, 0, info->arity * sizeof *parameters);
  for (uint32_t i = 0; i < shapes->field_count; i++) {
    vec_push(pairs, scope->fields.data[shapes->first_field + i].shape);
    vec_push(pairs, fields[i]);
  }
  while (pairs.size) {
    const Sort sort = vec_pop(pairs);
    const Shape shape = vec_pop(pairs);
    if (term_op(scope->shapes, shape) == OP_PARAMETER) {
      Sort *parameter = &parameters[term_payload(scope->shapes, shape)];
      found += !*parameter;
      if (!*parameter || sort_fits(*parameter, sort))
        *parameter = sort;
    } else if (term_is_open(scope->shapes, shape) && map_add(&seen, shape)) {
      push_parts(scope, shape, sort, &pairs);
    }
  }
  vec_free(pairs);
  map_free(&seen);
  return found == info->arity;
}
