/* Products whose parts have equal values must be equal, if the parts are. */
#include "theory/arith/nonlinear/round.h"

static Linear difference(ArithVar a, ArithVar b) {
  Linear sum = {0};
  linear_push(&sum, a, &RATIONAL_ONE);
  linear_push(&sum, b, &RATIONAL_MINUS_ONE);
  return sum;
}

static bool have_one_value(Round *round, ArithVar a, ArithVar b) {
  return rational_equal(round_value(round, a), round_value(round, b));
}

void refine_by_congruence(Round *round) {
  Map twins = {0};
  for (uint32_t i = 0; i < round->splits.size && !round_is_full(round); i++) {
    const Split *split = &round->splits.data[i];
    const uint64_t key = map_pair(rational_hash(round_value(round, split->factor)),
                                  rational_hash(round_value(round, split->rest)));
    const uint32_t known = map_get(&twins, key);
    map_put(&twins, key, i + 1);
    const Split *twin = &round->splits.data[known ? known - 1 : i];
    if (split->mirrored || twin->product == split->product ||
        !have_one_value(round, split->factor, twin->factor) ||
        !have_one_value(round, split->rest, twin->rest))
      continue;
    const Why factors = why_guess(round, difference(split->factor, twin->factor), IS_ZERO);
    const Why rests = why_guess(round, difference(split->rest, twin->rest), IS_ZERO);
    conclude(round, RULE_ARITH_CONGRUENCE,
             (Fact){difference(split->product, twin->product), IS_ZERO,
                    why_both(round, factors, rests)});
  }
  map_free(&twins);
}
