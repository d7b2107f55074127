/* A change of coordinates for the integer points around a rational solution.
 *
 * The *rows* are the constraints that are connected to a fractional variable, and their originals.
 * Each *axis* is a step that changes the rows by known amounts, and has a coordinate. At first the
 * axes are the originals. Adding an integer multiple of one integer axis to another, or any
 * multiple of a real one, keeps the invariant: the originals are integers just when the coordinates
 * are.
 *
 * Such steps solve the equalities, as in the Hermite normal form, and then make the axes short and
 * nearly orthogonal, which is the idea of Lenstra's algorithm. A coordinate is a far better thing
 * to branch on or to round than a variable; branching on one is a cut from a proof (Dillig et al.).
 */
#ifndef DECORUM_THEORY_ARITH_LATTICE_H
#define DECORUM_THEORY_ARITH_LATTICE_H

#include "theory/arith/simplex.h"

typedef struct Axis {
  Linear step;       /* tidy, by position in `rows` */
  Linear coordinate; /* tidy, over originals; only kept for an integer axis */
  bool integer;
} Axis;

typedef struct Lattice {
  Simplex *simplex;
  IdVec rows;
  uint32_t fixed_rows;   /* these come first */
  uint32_t bounded_rows; /* up to here the polyhedron bounds them on both sides */
  VEC(Axis) axes;
  uint32_t pinned_axes; /* these come first, and the fixed rows determine their coordinates */
  int64_t work;         /* what is left to spend on changing axes */
} Lattice;

/* Also solves the equalities. False if that takes too much work; it is still to be freed. */
bool lattice_init(Lattice *lattice, Simplex *simplex, const IdVec *integers, int64_t work);
void lattice_free(Lattice *lattice);

/* target -= multiple * source */
void lattice_subtract(Lattice *lattice, Axis *target, Axis *source, const Rational *multiple);

/* Changes the axes from `first` on until each row below `rows` is the first of at most one of them.
 * Those move to the front, in order, and their end is returned. */
uint32_t lattice_echelon(Lattice *lattice, uint32_t first, uint32_t rows);

/* Whether the axis leaves the fixed and bounded rows alone. */
bool axis_is_unbounded(const Lattice *lattice, const Axis *axis);

/* cone.c: sets `bounded_rows`, and reorders the rows to suit. */
void lattice_find_bounded_rows(Lattice *lattice);

/* reduce.c: orders the axes that are not pinned, the polyhedron's thinnest direction first. */
void lattice_reduce(Lattice *lattice);

/* cube.c: looks for a point so deep inside that it can be rounded along the axes that are not
 * pinned, or only the unbounded ones (Bromberger and Weidenbach's unit cube test). The other
 * coordinates are integers and cannot change. True if the assignment is now such a rounded point.
 */
bool lattice_round(Lattice *lattice, bool only_unbounded);

#endif
