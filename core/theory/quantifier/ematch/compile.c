/* From a trigger to programs.
 *
 * The patterns are unfolded into trees of *sites*, one for each application. A program starts at
 * the top of one pattern, and goes on with a site next to what it knows: below one that it has
 * found, or above a variable or a site that has a node. So the patterns of a trigger are joined
 * through the uses of a class, and not by trying all pairs.
 */
#include "theory/quantifier/ematch/internal.h"

typedef struct Site {
  Term term;
  uint32_t parent; /* from 1; zero at the top */
  uint32_t position;
  uint32_t depth;
  uint32_t found; /* the register of its node, once there is code for it */
} Site;

typedef struct Compiler {
  Ematcher *ematcher;
  const Terms *terms;
  Term quantifier;
  VEC(Site) sites;
  Map site_below; /* by site and position, from 1 */
  Variables bound;
  Variables repeated;
  Program program;
} Compiler;

static uint32_t position_of(const Compiler *compiler, Term variable) {
  return (uint32_t)__builtin_ctzll(variables_in(compiler->terms, compiler->quantifier, variable));
}

static bool is_variable(const Compiler *compiler, Term term) {
  return term_op(compiler->terms, term) == OP_VARIABLE;
}

static bool is_site(const Terms *terms, Term term) {
  return term_is_open(terms, term) && is_matchable(terms, term);
}

/* The variables that match_interpreted can bind: those that are arguments of the operator itself.
 */
static Variables direct_variables(const Compiler *compiler, Term term) {
  Variables direct = 0;
  for (uint32_t i = 0; i < term_arity(compiler->terms, term); i++)
    if (is_variable(compiler, term_arg(compiler->terms, term, i)))
      direct |=
          variables_in(compiler->terms, compiler->quantifier, term_arg(compiler->terms, term, i));
  return direct;
}

/* False if the patterns cannot be matched. */
static bool list_sites(Compiler *compiler, const Term *patterns, uint32_t count) {
  const Terms *terms = compiler->terms;
  Variables used = 0;
  uint32_t size = 0;
  for (uint32_t i = 0; i < count; i++) {
    if (!is_matchable(terms, patterns[i]))
      return false;
    vec_push(compiler->sites, (Site){.term = patterns[i]});
  }
  for (uint32_t i = 0; i < compiler->sites.size && size < MOST_INSTRUCTIONS; i++, size++) {
    const Site site = compiler->sites.data[i];
    for (uint32_t j = 0; j < term_arity(terms, site.term); j++) {
      const Term arg = term_arg(terms, site.term, j);
      if (is_site(terms, arg)) {
        vec_push(compiler->sites, (Site){arg, i + 1, j, site.depth + 1, 0});
        map_put(&compiler->site_below, map_pair(i, j), compiler->sites.size);
      } else if (term_is_open(terms, arg)) {
        const Variables inside = variables_in(terms, compiler->quantifier, arg);
        if (!inside)
          return false;
        compiler->repeated |= used & inside;
        used |= inside;
        size += !is_variable(compiler, arg);
        compiler->bound |= is_variable(compiler, arg) ? inside : direct_variables(compiler, arg);
      }
    }
  }
  return size < MOST_INSTRUCTIONS && used == compiler->bound;
}

/* The register that an argument must equal, or zero if it is still free. */
static uint32_t known_register(const Compiler *compiler, uint32_t site, uint32_t position) {
  const Term arg = term_arg(compiler->terms, compiler->sites.data[site].term, position);
  const uint32_t below = map_get(&compiler->site_below, map_pair(site, position));
  if (below)
    return compiler->sites.data[below - 1].found;
  return is_variable(compiler, arg) ? compiler->program.registers.data[position_of(compiler, arg)]
                                    : 0;
}

/* Going down is best, then up; a pattern with nothing in common with the others comes last. */
static uint32_t next_site(const Compiler *compiler) {
  uint32_t best = 0;
  uint32_t best_score = 0;
  for (uint32_t i = 0; i < compiler->sites.size; i++) {
    const Site *site = &compiler->sites.data[i];
    uint32_t score = !site->parent;
    if (site->parent && compiler->sites.data[site->parent - 1].found)
      score = MOST_INSTRUCTIONS;
    for (uint32_t j = 0; j < term_arity(compiler->terms, site->term); j++)
      score += known_register(compiler, i, j) ? 2 : 0;
    if (!site->found && score > best_score) {
      best = i;
      best_score = score;
    }
  }
  return best;
}

static void emit_find(Compiler *compiler, uint32_t number) {
  Program *program = &compiler->program;
  const Site site = compiler->sites.data[number];
  const uint32_t arity = term_arity(compiler->terms, site.term);
  const uint32_t above = site.parent ? compiler->sites.data[site.parent - 1].found : 0;
  const Instruction find = {CODE_FIND,
                            head_of(compiler->ematcher, site.term),
                            above ? above + 1 + site.position : 0,
                            program->operands.size,
                            program->register_count,
                            site.term};
  program->register_count += 1 + arity;
  for (uint32_t i = 0; i < arity; i++) {
    const Term arg = term_arg(compiler->terms, site.term, i);
    uint32_t expected = known_register(compiler, number, i);
    if (!term_is_open(compiler->terms, arg)) {
      expected = program->register_count++;
      const Node node = combiner_node(compiler->ematcher->combiner, arg);
      vec_push(program->constants, (Constant){expected, node});
    } else if (!expected && is_variable(compiler, arg)) {
      program->registers.data[position_of(compiler, arg)] = find.target + 1 + i;
    }
    vec_push(program->operands, expected);
  }
  compiler->sites.data[number].found = find.target;
  program->depth = MAX(program->depth, site.depth);
  vec_push(program->code, find);
}

/* Once the functions have bound what they can. The first program states the interests of all. */
static void finish_arguments(Compiler *compiler, const Site *site, bool first) {
  Ematcher *ematcher = compiler->ematcher;
  Program *program = &compiler->program;
  for (uint32_t i = 0; i < term_arity(compiler->terms, site->term); i++) {
    const Term arg = term_arg(compiler->terms, site->term, i);
    Interest interest = {.parent = head_of(ematcher, site->term), .position = i};
    if (!term_is_open(compiler->terms, arg))
      interest.ground = combiner_node(ematcher->combiner, arg);
    else if (is_site(compiler->terms, arg))
      interest.head = head_of(ematcher, arg);
    else if (!is_variable(compiler, arg))
      vec_push(program->code,
               (Instruction){CODE_INTERPRETED, .within = site->found + 1 + i, .pattern = arg});
    if (first && (interest.ground || interest.head ||
                  variables_in(compiler->terms, compiler->quantifier, arg) & compiler->repeated))
      vec_push(program->interests, interest);
  }
}

void compile_trigger(Ematcher *ematcher, uint32_t schema, const Term *patterns, uint32_t count,
                     Variables needed) {
  Compiler compiler = {ematcher, ematcher->terms,
                       .quantifier = ematcher->schemas.data[schema].term};
  const bool usable = list_sites(&compiler, patterns, count) && !(needed & ~compiler.bound);
  for (uint32_t start = 0; usable && start < count; start++) {
    compiler.program = (Program){.quantifier = schema, .register_count = 1};
    vec_cover(compiler.program.registers,
              binder_variable_count(ematcher->terms, compiler.quantifier));
    vec_each (site, compiler.sites)
      site->found = 0;
    for (uint32_t i = 0; i < compiler.sites.size; i++)
      emit_find(&compiler, i ? next_site(&compiler) : start);
    vec_each (site, compiler.sites)
      finish_arguments(&compiler, site, !start);
    vec_push(compiler.program.code, (Instruction){.opcode = CODE_YIELD});
    compiler.program.is_first = !start;
    vec_push(ematcher->programs, compiler.program);
    budget_spend(ematcher->theory->budget, 8 * compiler.sites.size);
  }
  vec_free(compiler.sites);
  map_free(&compiler.site_below);
}

void program_free(Program *program) {
  vec_free(program->code);
  vec_free(program->operands);
  vec_free(program->constants);
  vec_free(program->interests);
  vec_free(program->registers);
}
