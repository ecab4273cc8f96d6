// A circuit board is soldered and then tested. If it fails, it is soldered again, at most twice.
dtmc

module line
  station : [0..3];  // Soldering, testing, shipped, scrapped.
  rework : [0..2];

  [] station=0 -> 0.99 : (station'=1) + 0.01 : (station'=3);
  [] station=1 & rework<2 -> 0.8 : (station'=2) + 0.2 : (station'=0) & (rework'=rework+1);
  [] station=1 & rework=2 -> 0.8 : (station'=2) + 0.2 : (station'=3);
  [] station>1 -> true;
endmodule

label "scrapped" = station=3;
