// The TypeScript package, as it is compiled into clients/typescript/dist.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { join } from "node:path";
import { test } from "node:test";

import { createMessageConnection } from "vscode-jsonrpc/node";

import * as decorum from "decorum-smt";
import { BIN, Daemon, HARD, withDaemon } from "./support.mjs";

const { BitVec, Data, Fraction, Lambda, Table, connect, literal, symbol } = decorum;

function withSession(body, flags = []) {
  return withDaemon(flags, async (daemon) => {
    const client = await connect(daemon.address);
    try {
      await body(await client.session(), client, daemon);
    } finally {
      client.close();
    }
  });
}

/** A promise, and the function that fulfils it. */
function latch() {
  let open;
  return [new Promise((resolve) => (open = resolve)), open];
}

/** Starts a check that never ends, and returns once it is searching. */
async function startHardCheck(session, options = {}) {
  await session.run(HARD);
  let check;
  await new Promise((resolve) => {
    const onProgress = ({ phase }) => phase === "solving" && resolve();
    check = session.check({ assumptions: ["hard"], onProgress, ...options });
    check.catch(() => undefined);
  });
  return { check };
}

test("constructors named like operators do not take their place", () =>
  withSession(async (session) => {
    await session.run(`
      (define-const r Real (- (/ 1 3)))
      (define-const b (Bag Int) (bag (- 1) 2))
      (define-const a (Array Int Int) (store ((as const (Array Int Int)) 0) 1 2))
      (define-const s (Set Int) (set.singleton 1))`);
    const wanted = [
      new Fraction(-1n, 3n),
      new Table(new Map([[-1n, 2n]]), 0n),
      new Table(new Map([[1n, 2n]]), 0n),
      new Set([1n]),
    ];
    const values = () => Promise.all([..."rbas"].map((name) => session.value(name)));
    await session.push();
    await session.run(`
      (declare-datatype D ((- (c Int)) (/ (d Int) (e Int)) (bag (f Int) (g Int))
        (store (h Int) (i Int) (j Int)) (set.singleton (k Int)) (const (l Int))))
      (check-sat)`);
    assert.deepEqual(await values(), wanted);
    for (const [name, count] of Object.entries({ "-": 1, "/": 2, bag: 2, store: 3, const: 1 })) {
      const value = await session.value(`(${name}${" -1".repeat(count)})`);
      assert.deepEqual(value, new Data(name, Array(count).fill(-1n)));
    }
    await session.pop();
    await session.check();
    assert.deepEqual(await values(), wanted);
  }));

test("values are native", () =>
  withSession(async (session) => {
    await session.run(`
      (declare-datatype Stack (par (T) ((put (top T) (rest (Stack T))) (empty))))
      (declare-datatypes () ((Tree nil (cons (left Tree) (right Tree)))))
      (declare-datatype Ints ((nil) (cons (head Int) (tail Ints))))
      (declare-datatype |A b| ((|c d| (e Bool)) (store)))
      (check-sat)`);
    const big = 7n ** 200n;
    const empty = "(as empty (Stack Int))";
    for (const [term, value] of [
      [literal(-big), -big],
      [literal(new Fraction(-2n, 6n)), new Fraction(-1n, 3n)],
      ["2.0", new Fraction(2n)],
      [literal(new BitVec(5n, 70)), new BitVec(5n, 70)],
      ["(not true)", false],
      ["(set.insert 1 2 (set.singleton 3))", new Set([1n, 2n, 3n])],
      ["(as set.empty (Set Int))", new Set()],
      [
        "(bag.union_disjoint (bag 1 2) (bag 5 1))",
        new Table(
          new Map([
            [1n, 2n],
            [5n, 1n],
          ]),
          0n,
        ),
      ],
      [
        "(store ((as const (Array Int Bool)) true) 4 false)",
        new Table(new Map([[4n, false]]), true),
      ],
      [
        "(store ((as const (Array Int Bool Int)) 0) 4 true 1)",
        new Table(new Map([[[4n, true], 1n]]), 0n),
      ],
      ["(store (lambda ((i Int)) i) 1 2)", new Lambda("(store (lambda ((i!0 Int)) i!0) 1 2)")],
      [`(put 1 (put 2 ${empty}))`, [1n, 2n]],
      [`(set.singleton ${empty})`, new Set([[]])],
      ["(cons 1 (as nil Ints))", [1n]],
      ["(as nil Tree)", new Data("nil")],
      ["(|c d| true)", new Data("c d", [true])],
      ["(as store |A b|)", new Data("store")],
    ]) {
      assert.deepEqual(await session.value(term), value, term);
    }
    assert.equal(new BitVec(255n, 8).signed, -1n);
    assert.equal(new Fraction(-big * big, 4n * big * big).toNumber(), -0.25);
    assert.throws(() => literal(0.5), RangeError);
    assert.throws(() => symbol("a|b"), RangeError);
  }));

test("deep and shared values, functions and elements", () =>
  withSession(async (session, client) => {
    await session.run(`
      (declare-datatype Nat ((zero) (succ (pred Nat))))
      (declare-datatype Tree ((leaf) (node (left Tree) (right Tree))))
      (declare-sort S 0) (declare-const ${symbol("a b")} S) (declare-const c S)
      (declare-fun f (Int Real) Int) (declare-const c Int)
      (assert (and (= (f 1 0.5) 3) (= (f 2 0.5) 4) (= (as c Int) 6) (distinct |a b| (as c S))))
      (check-sat)`);
    let depth = 0;
    let nat = await session.value(`${"(succ ".repeat(20_000)}zero${")".repeat(20_000)}`);
    for (; nat.tag === "succ"; nat = nat.fields[0]) {
      depth++;
    }
    assert.equal(depth, 20_000);
    const tree = `(let ((t leaf)) ${"(let ((t (node t t))) ".repeat(60)}t${")".repeat(61)}`;
    const { fields } = await session.value(tree);
    assert.ok(fields[0] === fields[1] && fields[0].tag === "node");

    const model = await (await session.fork()).model();
    assert.deepEqual(
      [1n, 2n].map((x) => model.get("f").get([x, new Fraction(1n, 2n)])),
      [3n, 4n],
    );
    assert.equal(model.get("c () Int"), 6n);
    assert.notDeepEqual(model.get("a b"), model.get("c () S"));
    assert.equal(await session.value(`(= |a b| ${await session.value("|a b|")})`), true);
    assert.equal(await session.minCardinality("S"), 2);
    assert.ok((await session.explain()).plan.length > 0);
    assert.equal((await session.profile()).searches, 1);
    assert.equal((await client.sessions()).length, 2);
  }));

test("a scope ends however its body does", () =>
  withSession(async (session) => {
    await session.run("(declare-const p Bool)");
    await session.assert("p", { name: "yes" });
    const core = await session.scope(async () => {
      await session.push(2);
      assert.equal((await session.check({ assumptions: ["(not p)"] })).status, "unsat");
      return session.core({ minimal: true });
    });
    assert.deepEqual(core, { names: ["yes"], assumptions: ["(not p)"], minimal: true });
    const failing = async () => {
      await session.assert("false");
      await session.assert("q");
    };
    await assert.rejects(session.scope(failing), decorum.SmtLibError);
    assert.equal(await session.pop(0), 0);
    assert.equal((await session.check()).status, "sat");
  }));

test("scopes take turns, and nest", () =>
  withSession(async (session) => {
    await session.run("(declare-const n Int)");
    const numbers = [0n, 1n, 2n, 3n];
    const solve = (number) =>
      session.scope(async () => {
        const rest = number % 2n ? "T" : "Int";
        await session.run(`(declare-datatype T ((e) (c (h Int) (t ${rest}))))`);
        await session.assert(`(= n ${number})`);
        await session.check();
        const value = await session.value(number % 2n ? "(c n e)" : "(c n n)");
        return number % 2n ? value[0] : value.fields[0];
      });
    assert.deepEqual(await Promise.all(numbers.map(solve)), numbers);
    const nested = () => session.scope(() => Promise.all(numbers.map(solve)));
    assert.deepEqual(await Promise.all([nested(), nested()]), [numbers, numbers]);
    assert.equal(await session.pop(0), 0);
  }));

test("a scope that is aborted leaves nothing to the next", () =>
  withSession(async (session) => {
    await session.run("(declare-const n Int)");
    const controller = new AbortController();
    const [searching, report] = latch();
    const first = session.scope(async () => {
      const { check } = await startHardCheck(session, { signal: controller.signal });
      report();
      return check;
    });
    const cancelled = assert.rejects(first, decorum.CancelledError);
    await searching;
    controller.abort();
    const second = await session.scope(async () => {
      await session.assert("(< n 0)");
      await session.assert("(> n 0)");
      return session.check();
    });
    await cancelled;
    assert.equal(second.status, "unsat");
  }));

test("calls from outside a scope wait in order, and can be cancelled", () =>
  withSession(async (_, client) => {
    const session = await client.session({ durable: true });
    await session.run("(declare-const n Int)");
    const [[opened, open], [finished, finish]] = [latch(), latch()];
    const scope = session.scope(async (inner) => {
      await session.assert("(= n 1)");
      open(inner);
      await finished;
    });
    const inner = await opened;
    const controller = new AbortController();
    const cancelled = session.assert("false", { signal: controller.signal });
    const twin = await client.attach(session.id);
    const outside = Promise.all([twin.assert("(= n 2)"), session.check(), session.value("n")]);
    controller.abort();
    await assert.rejects(cancelled, decorum.CancelledError);
    await inner.check();
    assert.equal(await inner.value("n"), 1n);
    finish();
    await scope;
    assert.equal((await outside)[2], 2n);

    void session.scope(() => new Promise(() => undefined)).catch(() => undefined);
    const waiting = session.check();
    client.close();
    await assert.rejects(waiting, decorum.DisconnectedError);
  }));

test("what a scope leaves running ends inside it, or starts outside the next", () =>
  withSession(async (session) => {
    const [later, go] = latch();
    let late, unawaited;
    await session.scope(async () => {
      await session.assert("false");
      late = later.then(() => session.check());
      unawaited = session.scope(() => session.push().then(() => session.check()));
    });
    await session.scope(async () => {
      await session.assert("false");
      go();
      await session.check();
    });
    assert.deepEqual([(await unawaited).status, (await late).status], ["unsat", "sat"]);
  }));

test("arguments have their obvious meaning", () =>
  withSession(async (session) => {
    await session.run("(declare-const x Int) (assert (< x 5))");
    for (const given of [
      ["(> x 5)"],
      [["(> x 5)"]],
      [new Set(["(> x 5)"]), { maxConflicts: 100n }],
      ["true", "true", "(> x 5)"],
      [["(> x 3)"], { assumptions: "(< x 4)" }],
    ]) {
      assert.equal((await session.check(...given)).status, "unsat");
    }
    await session.check(null);
    assert.deepEqual(await session.values("12"), [12n]);
    const key = [1n, new Fraction(1n, 2n), new BitVec(255n, 8), new Data("red")];
    const table = new Table(new Map([[key, true]]), false);
    assert.equal(table.get([1, 0.5, -1, "red"]), true);
    assert.equal(table.get([1n, new Fraction(2, 4), new BitVec(255, 8), new Data("red")]), true);
    assert.equal(table.get([1, 0.25, 255, "red"]), false);
    assert.equal(new Table(new Map([[1n, true]]), false).get(1), true);
    for (const wrong of [1, ["1", 0.5, 255, "red"], undefined]) {
      assert.throws(() => table.get(wrong), TypeError);
    }
  }));

test("arguments of a wrong type are refused before they are sent", () =>
  withSession(async (session, client, daemon) => {
    const texts = [undefined, null, 5, true, {}, [5], Promise.resolve("true")];
    const options = [
      ...[5, true, () => undefined, AbortSignal.abort(), Promise.resolve({})],
      ...[{ timeoutMs: NaN }, { timeoutMs: "5" }, { checkTimeoutMs: NaN }, { maxConflicts: NaN }],
      ...[{ signal: new AbortController() }, { onProgress: 5 }, { assumptions: [undefined] }],
      ...[{ keepGoing: 1 }, { durable: "no" }, { minimal: 1 }, { memoryMb: "5" }, { name: 5 }],
    ];
    const refused = (promise) => assert.rejects(promise, { name: "TypeError", message: /must be/ });
    for (const [owner, name, ...first] of [
      [client, "solve", ""],
      [client, "request", "session.list"],
      [client, "session"],
      ...["run", "assert", "value", "values", "minCardinality"].map((name) => [session, name, "1"]),
      ...["check", "model", "core", "explain", "profile", "fork"].map((name) => [session, name]),
    ]) {
      for (const wrong of first.length ? texts : []) {
        await refused(owner[name](wrong));
      }
      for (const wrong of name === "check" ? options : [...options, "true", ["true"]]) {
        await refused(owner[name](...first, wrong));
      }
    }
    for (const wrong of ["2", 1.5, NaN, Infinity, {}]) {
      await refused(session.push(wrong));
      await refused(session.pop(wrong));
      await refused(session.scope(wrong));
    }
    await refused(session.check(undefined, "false"));
    await refused(client.attach(session));
    await refused(connect(daemon.address, "token"));
    await refused(connect({ token: "token" }));
    for (const wrong of ["", "x", [], null]) {
      assert.throws(() => literal(wrong), TypeError);
    }
    assert.throws(() => symbol(["a"]), TypeError);
    assert.deepEqual([await session.export(), await client.sessions()], ["", [session.id]]);
  }));

test("options reach the solver", () =>
  withSession(async (plain, client) => {
    const options = { "random-seed": 7n, "global-declarations": true, timeout: "5000" };
    const script = Object.keys(options).map((name) => `(get-option :${name})`);
    const session = await client.session({ options });
    for (const run of [
      await session.run(script.join("")),
      await client.solve(script.join(""), { options: new Map(Object.entries(options)) }),
    ]) {
      assert.equal(run.output, "7\ntrue\n5000\n");
    }
    await assert.rejects(client.session({ options: { nonsense: 1 } }), /RequestError.*nonsense/);
    for (const wrong of [["random-seed"], { "random-seed": NaN }, { "random-seed": [1] }]) {
      await assert.rejects(client.solve("", { options: wrong }), TypeError);
    }
    await assert.rejects(plain.run("", { options }), TypeError);
    await assert.rejects(plain.check({ options }), TypeError);
  }));

test("a daemon that would pass over options is refused", async () => {
  const result = { limits: {}, components: { contentDescriptors: {} }, output: "" };
  const server = createServer((socket) => {
    const rpc = createMessageConnection(socket, socket);
    rpc.onRequest(() => result);
    rpc.listen();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const client = await connect(`tcp:127.0.0.1:${server.address().port}`);
  try {
    assert.equal((await client.solve("", { options: {} })).output, "");
    await assert.rejects(client.solve("", { options: { "random-seed": 1 } }), /too old/);
    await assert.rejects(client.session({ options: { "random-seed": 1 } }), /too old/);
  } finally {
    client.close();
    server.close();
  }
});

test("errors are typed, and lose nothing", () =>
  withSession(
    async (session, client) => {
      const bad = session.run("(declare-const x Int)\n (assert x)");
      await assert.rejects(bad, { name: "SmtLibError", code: 1003, line: 2, column: 10 });
      await assert.rejects(session.check({ assumptions: ["true", "x"] }), { item: 1 });
      await assert.rejects(session.model(), decorum.WrongStateError);
      const long = session.assert(`(and ${"true ".repeat(1000)})`);
      await assert.rejects(long, { name: "LimitError", limit: "--max-message" });
      await assert.rejects(session.assert("\0"), { name: "RequestError" });
      await assert.rejects(session.assert("\ud800"), { name: "RequestError" });
      assert.equal((await client.solve("(a)(check-sat)", { keepGoing: true })).errors, 1);
      assert.equal((await session.check()).status, "sat");
      await session.close();
      await session.close();
      await assert.rejects(session.check(), decorum.NoSessionError);
      await assert.rejects(connect("localhost:1"), TypeError);
    },
    ["--max-message", "4096"],
  ));

test("timeouts, cancellation, and requests that overtake a long one", () =>
  withSession(async (session, client) => {
    const controller = new AbortController();
    const { check } = await startHardCheck(session, { signal: controller.signal });
    const scripts = Array.from({ length: 50 }, (_, n) => `(assert (< ${n} 25))(check-sat)`);
    const runs = await Promise.all(scripts.map((script) => client.solve(script)));
    assert.ok(runs.every(({ output }, n) => output === (n < 25 ? "sat\n" : "unsat\n")));
    controller.abort();
    await assert.rejects(check, decorum.CancelledError);
    await assert.rejects(session.check({ signal: controller.signal }), decorum.CancelledError);
    for (const timeoutMs of [20.5, 0]) {
      assert.equal((await session.check({ assumptions: ["hard"], timeoutMs })).reason, "timeout");
    }
    const unlimited = { timeoutMs: Infinity, checkTimeoutMs: Infinity };
    assert.equal((await client.solve("(check-sat)", unlimited)).output, "sat\n");
    const [, last] = await Promise.all([session.assert("false"), session.check()]);
    assert.equal(last.status, "unsat");
  }));

test("a lost connection fails pending calls, and a durable session survives it", () =>
  withSession(async (session, client, daemon) => {
    const durable = await client.session({ durable: true });
    await durable.run("(declare-datatype L ((n) (c (h Int) (t L))))");
    const { check } = await startHardCheck(session);
    const queued = assert.rejects(session.push(), decorum.DisconnectedError);
    await daemon.kill();
    await assert.rejects(check, decorum.DisconnectedError);
    await queued;
    await assert.rejects(client.solve(""), decorum.DisconnectedError);
    await assert.rejects(connect(daemon.address), decorum.DisconnectedError);

    await daemon.start();
    const again = await connect(daemon.address);
    const attached = await again.attach(durable.id);
    await attached.check();
    assert.deepEqual(await attached.value("(c 1 n)"), [1n]);
    const pending = (await startHardCheck(attached)).check;
    again.close();
    await assert.rejects(pending, decorum.DisconnectedError);
  }));

test("the last reply of a daemon that shuts down arrives", () =>
  withSession(
    async (session, client, daemon) => {
      const { check } = await startHardCheck(session);
      daemon.process.kill();
      await assert.rejects(check, decorum.BusyError);
      await daemon.exited;
    },
    ["--drain-time", "1"],
  ));

test("tokens, over TCP", async () => {
  const daemon = new Daemon();
  try {
    const tokens = ["--tokens", join(daemon.directory, "tokens")];
    const token = execFileSync(join(BIN, "decorumd"), ["token", "add", "a", ...tokens]);
    await daemon.start("--listen", "tcp:127.0.0.1:0", ...tokens);
    const [address] = /tcp:127\.0\.0\.1:\d+/.exec(daemon.log);
    await assert.rejects(connect(address, { token: "wrong" }), decorum.NotAuthorisedError);
    const client = await connect(address, { token: token.toString().trim() });
    assert.equal((await client.solve("(check-sat)")).output, "sat\n");
    client.close();
  } finally {
    await daemon.finish();
  }
});

test("a server that is silent, or makes no sense, does not hang the client", async () => {
  const refusal = '{"jsonrpc":"2.0","id":null,"error":{"code":1005,"message":"busy"}}';
  for (const [reply, timeoutMs, message] of [
    ["", 50, /in time|cannot connect/],
    ["nonsense\r\n\r\n", 30_000, /connection failed/],
    [`Content-Length: ${refusal.length}\r\n\r\n${refusal}`, 30_000, /refused a message: busy/],
  ]) {
    const server = createServer((socket) =>
      socket
        .on("error", () => {})
        .resume()
        .write(reply),
    );
    await once(server.listen(0, "127.0.0.1"), "listening");
    const connecting = connect(`tcp:127.0.0.1:${server.address().port}`, { timeoutMs });
    await assert
      .rejects(connecting, { name: "DisconnectedError", message })
      .finally(() => server.close());
  }
});
