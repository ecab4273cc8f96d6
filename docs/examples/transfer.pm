// A sender passes 8 chunks over a link, and sends a lost one again up to MAX times.
mdp

const int MAX;

module sender
  chunk : [0..8];
  tries : [0..MAX];
  phase : [0..3];  // Sending, lost, storing or failed.

  [send]    phase=0 & chunk<8   -> 0.9 : (phase'=2) + 0.1 : (phase'=1);
  [timeout] phase=1 & tries<MAX -> (phase'=0) & (tries'=tries+1);
  [timeout] phase=1 & tries=MAX -> (phase'=3);
  [store]   phase=2             -> 0.9999 : (phase'=0) & (chunk'=chunk+1) & (tries'=0)
                                 + 0.0001 : (phase'=3);
  [end]     phase=3 | chunk=8   -> true;
endmodule

label "failed" = phase=3;
label "done" = chunk=8;

rewards "messages"
  [send] true : 1;
endrewards
