-- The runtime's LimitLESS handler, in the steps between which the hardware may act.

procedure FinishTrap();
begin
  undefine software.trap;
  software.step := Size(software.targets) > 0 ? launching : idle;
end;

-- A line without a record may be shared by any node.
procedure ResumeWrite(writer: Node);
var count: Count;
begin
  for n: Node do
    software.targets[n] := n != writer & (software.sharers[n] | !software.hasRecord);
  end;
  count := Size(software.targets);
  Empty(software.sharers);
  software.hasRecord := software.watched;
  home.mode := software.watched ? mode_trapAlways : mode_normal;
  HomeEvent(count = 0 ? home_write : home_collect, writer, writer, count, false);
end;

ruleset exhausted: boolean do
  rule "rldir"
    software.step = idle & !isundefined(traps[0].kind) & InvalidatorIdle()
    & (exhausted -> traps[0].kind = firstOverflow) ==>
  begin
    software.trap := traps[0];
    traps[0] := traps[1];
    undefine traps[1];
    software.step := locked;
    if software.trap.kind = firstOverflow & !exhausted then software.hasRecord := true; end;
    if software.trap.kind = firstOverflow then software.trap.kind := overflow; end;
    if software.hasRecord & software.trap.kind != trappedRead then
      for n: Node do software.sharers[n] := software.sharers[n] | home.sharers[n]; end;
      software.sharers[software.trap.node] := true;
    end;
  end;
end;

ruleset crowded: boolean do
  rule "wudir"
    software.step = locked & MayBegin() & (crowded -> software.trap.kind = trappedRead) ==>
  var n: Node;
  begin
    n := software.trap.node;
    switch software.trap.kind
      case trappedWrite:
        ResumeWrite(n);
      case trappedRead:
        home.mode := software.watched ? mode_trapAlways : mode_trapOnWrite;
        HomeEvent(home_read, n, n, 0, crowded);
      else
        HomeEvent(home_forget, n, n, 0, false);
    end;
    FinishTrap();
  end;
end;

ruleset n: Node do
  rule "launch" software.targets[n] & MayBegin() ==>
  begin
    software.targets[n] := false;
    HomeEvent(home_launch, n, n, 0, false);
    FinishTrap();
  end;

  rule "aw_directory_watch" WATCHES & software.step = idle & MayBegin() ==>
  begin
    if !software.hasRecord & home.mode != mode_normal then
      for other: Node do software.sharers[other] := true; end;
    end;
    software.hasRecord := true;
    software.watched := !software.watched;
    if home.mode != mode_writeInProgress then
      home.mode := software.watched ? mode_trapAlways : mode_trapOnWrite;
    end;
    HomeEvent(home_keep, n, n, 0, false);
  end;
end;
