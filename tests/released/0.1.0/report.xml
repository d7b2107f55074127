<?xml version="1.0" encoding="UTF-8"?>
<testsuites>
  <testsuite name="decorum-batch" tests="3" failures="1" errors="1" skipped="0" time="0.015">
    <properties><property name="version" value="1"/></properties>
    <testcase classname="decorum" name="batch/error.smt2" file="batch/error.smt2" time="0.000"><error type="error" message="unknown symbol size">error: batch/error.smt2:2:9: unknown symbol size
</error><system-out>sat
</system-out></testcase>
    <testcase classname="decorum" name="batch/mismatch.smt2" file="batch/mismatch.smt2" time="0.000"><failure type="mismatch" message="expected unsat, got sat">mismatch: batch/mismatch.smt2:4:1: expected unsat, got sat
    x = 2
</failure><system-out>sat
</system-out></testcase>
    <testcase classname="decorum" name="batch/ok.smt2" file="batch/ok.smt2" time="0.000"><system-out>sat
((x 2))
unsat
</system-out></testcase>
  </testsuite>
</testsuites>
