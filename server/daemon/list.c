#include "server/daemon/list.h"

void list_remove(Link *link) {
  List *list = link->list;
  if (!list)
    return;
  *(link->previous ? &link->previous->next : &list->first) = link->next;
  *(link->next ? &link->next->previous : &list->last) = link->previous;
  list->count--;
  *link = (Link){0};
}

static void insert(List *list, Link *link, Link *previous, Link *next) {
  *link = (Link){list, previous, next};
  *(previous ? &previous->next : &list->first) = link;
  *(next ? &next->previous : &list->last) = link;
  list->count++;
}

void list_append(List *list, Link *link) {
  list_remove(link);
  insert(list, link, list->last, NULL);
}

void list_prepend(List *list, Link *link) {
  list_remove(link);
  insert(list, link, NULL, list->first);
}
