/* The built-in theories. */
#include "theory/arith/arith.h"
#include "theory/array/array.h"
#include "theory/axiom/axiom.h"
#include "theory/bitvec/bitvec.h"
#include "theory/bridge/bridge.h"
#include "theory/collection/collection.h"
#include "theory/datatype/datatype.h"
#include "theory/lattice/lattice.h"
#include "theory/order/order.h"
#include "theory/user/user.h"

const TheoryClass *theory_class(TheoryId id) {
  static const TheoryClass *const classes[THEORY_COUNT] = {
      [THEORY_ARITH] = &arith_theory,       [THEORY_BITVEC] = &bitvec_theory,
      [THEORY_DATATYPE] = &datatype_theory, [THEORY_ARRAY] = &array_theory,
      [THEORY_SET] = &set_theory,           [THEORY_BAG] = &bag_theory,
      [THEORY_BRIDGE] = &bridge_theory,     [THEORY_ORDER] = &order_theory,
      [THEORY_LATTICE] = &lattice_theory,   [THEORY_AXIOM] = &axiom_theory,
      [THEORY_USER] = &user_theory,
  };
  return classes[id];
}
