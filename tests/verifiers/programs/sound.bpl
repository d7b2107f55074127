function double(x: int): int;
axiom (forall x: int :: {double(x)} double(x) == x + x);

procedure Grow(n: int) returns (r: int)
  requires n > 0;
  ensures r > n;
{
  r := double(n);
}

var cells: [int]int;

procedure Clear(size: int)
  modifies cells;
  ensures (forall k: int :: {cells[k]} 0 <= k && k < size ==> cells[k] == 0);
{
  var i: int;
  i := 0;
  while (i < size)
    invariant 0 <= i;
    invariant (forall k: int :: {cells[k]} 0 <= k && k < i ==> cells[k] == 0);
  {
    cells[i] := 0;
    i := i + 1;
  }
}
