/* The share of a report that a numbering can express. */
#ifndef DECORUM_CACHE_STORED_REPORT_H
#define DECORUM_CACHE_STORED_REPORT_H

#include "cache/bytes.h"
#include "cache/numbering.h"
#include "combine/report.h"

void write_report(const Terms *terms, const Report *report, Numbering *numbering, Text *bytes);

/* Adds to the report. */
void read_report(Terms *terms, Report *report, Numbering *numbering, Cursor bytes);

#endif
