type Key;
function rank(k: Key): int;
axiom (forall k: Key :: {rank(k)} rank(k) >= 0);

procedure Fine(k: Key)
{
  assert rank(k) > -1;
}

procedure TwoFaults(k: Key, n: int)
{
  if (n > 3) {
    assert rank(k) + n > 3;
    assert rank(k) > 0; // fault
  } else {
    assert n < 4;
    assert n != 2; // fault
  }
}
