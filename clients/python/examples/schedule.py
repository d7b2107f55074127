"""Places three talks in a morning, and finds out why they do not fit into a shorter one."""

from itertools import combinations

import decorum

MINUTES = {"keynote": 60, "tutorial": 90, "demo": 30}

with decorum.connect() as client, client.session() as session:
    session.run("(declare-const end Int)")
    for talk, length in MINUTES.items():
        session.run(f"(declare-const {talk} Int)")
        session.add(f"(<= 0 {talk} (- end {length}))")
    for a, b in combinations(MINUTES, 2):
        session.add(f"(or (<= (+ {a} {MINUTES[a]}) {b}) (<= (+ {b} {MINUTES[b]}) {a}))")
    session.add("(= keynote 0)")

    with session.scope():
        session.add("(<= end 170)", name="early-lunch")
        print(session.check(timeout=10).status, "because of", *session.core().names)

    print(session.check("(<= end 180)", "(< demo tutorial)", timeout=10).status)
    model = session.model()
    for talk in MINUTES:
        print(f"{talk} at minute {model[talk]}")
