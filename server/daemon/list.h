/* A doubly linked list whose links lie inside its items. A zeroed list is empty. */
#ifndef DECORUM_SERVER_LIST_H
#define DECORUM_SERVER_LIST_H

#include <stddef.h>

typedef struct List List;
typedef struct Link Link;

struct Link {
  List *list; /* NULL while the item is in none */
  Link *previous;
  Link *next;
};

struct List {
  Link *first;
  Link *last;
  size_t count;
};

static inline void *list_item(Link *link, size_t offset) {
  return link ? (char *)link - offset : NULL;
}

#define LIST_ITEM(link, Type, member) ((Type *)list_item((link), offsetof(Type, member)))
#define LIST_FIRST(list, Type, member) LIST_ITEM((list).first, Type, member)

/* The body may remove or free `item`, but no other item of the list. */
#define list_each(item, list, Type, member)                                                        \
  for (Type *item = LIST_FIRST(list, Type, member), *item##_next = NULL;                           \
       item && (item##_next = LIST_ITEM(item->member.next, Type, member), 1); item = item##_next)

/* Does nothing if the item is in no list. */
void list_remove(Link *link);

/* These first take the item out of any list that it is in. */
void list_append(List *list, Link *link);
void list_prepend(List *list, Link *link);

#endif
