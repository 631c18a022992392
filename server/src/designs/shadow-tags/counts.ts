/** Over all complexes. */
export class Counts {
  accesses = 0;
  l2Misses = 0;
  fromL3 = 0;
  fromOtherL2 = 0;
  fromOtherComplex = 0;
  fromMemory = 0;
  l3Installs = 0;
  l3Bypasses = 0;
  outsideProbesServedByL3 = 0;
  outsideProbesForwarded = 0;
  outsideProbesFiltered = 0;
  l2Probes = 0;
  broadcastL2Probes = 0;
  chgToXLocal = 0;
  chgToXSystemWide = 0;
  l2Invalidations = 0;
  coupledRequests = 0;
  l3VictimsReported = 0;
  l3VictimsSuppressed = 0;
  writeBacks = 0;
}
