procedure Distance(a: int, b: int) returns (d: int)
{
  if (a > b) {
    d := a - b;
    assert d > 0;
  } else {
    d := b - a;
    assert d > 0; // fault
  }
}
