-- Where the search starts, and what must hold. An event with no row in its table is an error too.

ruleset local: Node do
  startstate
  begin
    for n: Node do
      caches[n].state := cache_absent;
      caches[n].deferred := false;
      caches[n].fresh := false;
      caches[n].readInvalidations := 0;
      caches[n].writeInvalidations := 0;
      caches[n].hinting := false;
    end;
    clear occupancy;
    home.state := home_readOnly;
    home.mode := mode_normal;
    home.acks := 0;
    home.fresh := true;
    if LOCAL_BIT then home.local := local; end;
    invalidator.draining := false;
    invalidator.total := 0;
    software.step := idle;
    software.hasRecord := false;
    software.watched := false;
    Empty(home.sharers);
    Empty(invalidator.targets);
    Empty(software.sharers);
    Empty(software.targets);
  end;
end;

invariant "single writer"
  forall n: Node do
    Writable(n) -> forall other: Node do other = n | !Holds(other) end
  end;

invariant "fresh data"
  forall n: Node do Holds(n) -> caches[n].fresh end;

-- A refused request is retried for ever, so a deadlock is not a state without a successor. It is
-- one from which the requests cannot all be served.
liveness "no deadlock"
  Settled() & InvalidatorIdle() & software.step = idle & isundefined(traps[0].kind)
  & forall n: Node do
    (caches[n].state = cache_absent | Holds(n))
    & !Present(caches[n].returned)
    & caches[n].readInvalidations + caches[n].writeInvalidations = 0
  end;
