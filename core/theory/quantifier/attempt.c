/* Which kind of instantiation a search uses, and for how long.
 *
 * E-matching finds the proofs that a verifier's triggers were written for, and model-based
 * instantiation finds models and decides whole fragments; but the terms that one leaves behind ruin
 * the other. So they take turns, each in a search of its own, with an allowance of work that grows
 * from turn to turn. Each turn of E-matching varies its choices, which also rescues a goal that one
 * order of splitting happens to be bad for.
 */
#include "combine/combiner.h"
#include "theory/quantifier/internal.h"

enum { BY_TRIGGERS = 1, BY_MODELS = 2 };
enum { LAST_GROWTH = 24 };

/* A guided search may take this many times the work of the one that it follows, and a little more.
 */
enum { GUIDED_WORK_FACTOR = 2, LEAST_GUIDED_WORK = 50000 };

bool attempt_uses_triggers(QuantifierTheory *theory, uint32_t *variation) {
  const Options *options = theory->terms->options;
  Attempts *attempts = combiner_attempts(theory->combiner);
  if (!attempts)
    return false;
  if (!options->quantifier_ematching)
    attempts->strategy = BY_MODELS;
  else if (!attempts->strategy)
    attempts->strategy =
        theory->terms->has_triggers || !options->quantifier_mbqi ? BY_TRIGGERS : BY_MODELS;
  *variation = attempts->turns[BY_TRIGGERS];
  return attempts->strategy == BY_TRIGGERS;
}

static bool is_open(const QuantifierTheory *theory, const Attempts *attempts, uint32_t strategy) {
  const Options *options = theory->terms->options;
  return !attempts->exhausted[strategy] &&
         (strategy == BY_MODELS ? options->quantifier_mbqi : options->quantifier_ematching);
}

/* A turn that ends at its highest cost, with work to spare, is cheap. So there may be more of
 * those. */
static bool has_had_its_turns(const QuantifierTheory *theory, const Attempts *attempts) {
  const uint32_t most = theory->terms->options->quantifier_turns;
  return attempts->overruns >= most || attempts->turns[BY_TRIGGERS] + 1 >= 2 * most;
}

bool end_attempt(QuantifierTheory *theory, bool exhausted) {
  Attempts *attempts = combiner_attempts(theory->combiner);
  if (!attempts)
    return false;
  if (attempts->guide) {
    combiner_retry(theory->combiner);
    return true;
  }
  const uint32_t own = attempts->strategy;
  const uint32_t other = BY_TRIGGERS + BY_MODELS - own;
  attempts->exhausted[own] = exhausted;
  if (is_open(theory, attempts, other)) {
    attempts->strategy = other;
  } else if (exhausted || own == BY_MODELS) {
    return false;
  } else if (attempts->exhausted[other] && has_had_its_turns(theory, attempts)) {
    /* A matching loop has no end of its own, so a search without instances gives up for it. */
    attempts->exhausted[own] = true;
    attempts->strategy = other;
  }
  attempts->turns[own]++;
  TRACE(theory->terms->options, QUANTIFIER, "%s, so %s next",
        exhausted ? "nothing is left to try" : "the allowance is spent",
        attempts->strategy == BY_MODELS ? "models" : "triggers");
  combiner_retry(theory->combiner);
  return true;
}

bool are_attempts_over(const QuantifierTheory *theory) {
  const Attempts *attempts = combiner_attempts(theory->combiner);
  return attempts && attempts->exhausted[BY_MODELS] && attempts->exhausted[BY_TRIGGERS];
}

bool check_allowance(QuantifierTheory *theory) {
  const Options *options = theory->terms->options;
  Attempts *attempts = combiner_attempts(theory->combiner);
  if (theory->allowed_check != combiner_check_number(theory->combiner) && attempts) {
    const uint32_t growth =
        MIN(options->quantifier_attempt_growth * attempts->turns[attempts->strategy], LAST_GROWTH);
    const uint64_t thousands =
        theory->ematcher ? options->quantifier_trigger_work : options->quantifier_model_work;
    theory->allowed_check = combiner_check_number(theory->combiner);
    theory->work_limit = budget_work(theory->budget) + (1000 * thousands << growth);
    if (attempts->guide)
      theory->work_limit = budget_work(theory->budget) +
                           GUIDED_WORK_FACTOR * attempts->guide->work + LEAST_GUIDED_WORK;
    theory->decided = false;
  }
  if (combiner_wants_retry(theory->combiner))
    return false;
  if (!attempts || theory->decided || budget_work(theory->budget) <= theory->work_limit)
    return true;
  theory->work_limit = UINT64_MAX;
  attempts->overruns += theory->ematcher && !attempts->guide;
  return !end_attempt(theory, false);
}
