// Finds the permissions that two roles must have, and then a request that cannot be met.
import { connect } from "decorum-smt";

const client = await connect();
try {
  const session = await client.session();
  await session.run(`
    (declare-const guest (Set Int))
    (declare-const editor (Set Int))`);
  await session.assert("(= editor (set.insert 2 3 guest))", { name: "editors-extend-guests" });
  await session.assert("(= guest (set.singleton 1))", { name: "guests-only-read" });

  console.log((await session.check({ timeoutMs: 10_000 })).status);
  console.log("an editor has", await session.value("editor"));

  await session.scope(async () => {
    await session.assert("(not (set.subset guest editor))", { name: "guests-have-more" });
    const { status } = await session.check({ signal: AbortSignal.timeout(10_000) });
    const { names } = await session.core({ minimal: true });
    console.log(status, "because of", names.join(" and "));
  });
} finally {
  client.close();
}
