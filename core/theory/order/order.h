/* Partial and linear orders, on any sort (Tinelli and Zarba, Section 6.3).
 *
 * The atoms of one order make a graph. A true a <= b is an edge from a to b; in a linear order a
 * false one is a strict edge from b to a. They describe an order unless an edge lies on a cycle,
 * which makes its ends equal or is a conflict, or a path contradicts a false atom. Any such order
 * extends to more values, so the theory never asks for elements of its own.
 *
 * During the search, paths between the same terms imply atoms. The final check works on the values
 * of the candidate, where different terms may have become one.
 */
#ifndef DECORUM_THEORY_ORDER_ORDER_H
#define DECORUM_THEORY_ORDER_ORDER_H

#include "combine/theory.h"

extern const TheorySolver order_solver;

#endif
