/* Counts and builds the values that have a given vector (Chocron et al., Section 5.3).
 *
 * A *stock* holds the values of one sort with one vector. Each *way* to make one is a constructor
 * with a stock for each measured field; the other fields range over their sorts. Counting stops at
 * the *cap*, which is more than the classes that want a value. Measures grow gently, so a large
 * stock reaches the cap with its first way, and a list or tree of n cells takes n stocks. Only
 * small or thin stocks are counted in full.
 */
#ifndef DECORUM_THEORY_RECURSION_STOCK_H
#define DECORUM_THEORY_RECURSION_STOCK_H

#include "model/domain.h"
#include "theory/recursion/split.h"

typedef uint32_t StockId;

enum { NO_STOCK = 0 };

typedef struct Stock {
  Sort sort;
  uint32_t vector; /* where it starts in `vectors` */
  uint32_t count;
  uint32_t way;     /* the one found last */
  Term first_value; /* once it is built */
  bool open;        /* it is being counted */
  bool inexact;     /* it contains itself, so there may be more values than `count` */
} Stock;

typedef struct Way {
  Symbol constructor;
  uint32_t count;
  uint32_t fields; /* where its stocks start in `field_stocks` */
  uint32_t earlier;
} Way;

typedef struct SortSize {
  Sort sort;
  uint64_t size;
} SortSize;

typedef struct Stocks {
  Terms *terms;
  Budget *budget;
  Domains *domains;
  Measures *measures;
  uint32_t cap;
  uint64_t steps;      /* that counting has taken, ever */
  VEC(SortSize) sizes; /* that the counts rest on */
  VEC(Stock) all;
  VEC(Way) ways;
  VEC(int64_t) vectors;
  IdVec field_stocks;
  Map by_hash;
  Map values; /* by stock and number */
} Stocks;

/* Forgets all counts, as is needed when the measures change. */
void stocks_clear(Stocks *stocks);

/* Makes the cap exceed `classes`, and forgets the counts if it or an element sort has changed. */
void stocks_prepare(Stocks *stocks, uint32_t classes);

/* If counting it takes too much, the result is NO_STOCK and all earlier stocks are forgotten. */
StockId stock_of(Stocks *stocks, Sort sort, const int64_t *vector);

static inline const Stock *stock_info(const Stocks *stocks, StockId stock) {
  return &stocks->all.data[stock];
}

/* Whether `count` is the number of its values, and not just a lower bound. */
static inline bool stock_is_exact(const Stocks *stocks, StockId stock) {
  return !stock_info(stocks, stock)->inexact && stock_info(stocks, stock)->count < stocks->cap;
}

/* Numbers below the count give different values. */
Term stock_value(Stocks *stocks, StockId stock, uint32_t number);

/* thin.c: a bound on the values that share any one value of the measure, or SIZE_INFINITE. */
uint64_t most_with_one_value(const Stocks *stocks, const Measure *measure);

#endif
