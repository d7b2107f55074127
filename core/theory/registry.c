/* The built-in theories. */
#include "theory/arith/arith.h"
#include "theory/array/array.h"
#include "theory/bitvec/bitvec.h"
#include "theory/collection/collection.h"
#include "theory/datatype/datatype.h"
#include "theory/lattice/lattice.h"
#include "theory/order/order.h"
#include "theory/quantifier/quantifier.h"
#include "theory/recursion/recursion.h"
#include "theory/user/user.h"

const TheorySolver *theory_class(TheoryId id) {
  static const TheorySolver *const classes[THEORY_COUNT] = {
      [THEORY_ARITH] = &arith_solver,
      [THEORY_BITVEC] = &bitvec_solver,
      [THEORY_DATATYPE] = &datatype_solver,
      [THEORY_ARRAY] = &array_solver,
      [THEORY_SET] = &set_solver,
      [THEORY_BAG] = &bag_solver,
      [THEORY_RECURSION] = &recursion_solver,
      [THEORY_ORDER] = &order_solver,
      [THEORY_LATTICE] = &lattice_solver,
      [THEORY_QUANTIFIER] = &quantifier_solver,
      [THEORY_USER] = &user_solver,
  };
  return classes[id];
}
