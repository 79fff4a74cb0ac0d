/** A word in a FIFO, with the byte address that it came from or goes to. */
export interface FifoWord {
  address: number;
  /** Null where it cannot be known: a word that a board has prefetched and the host has not read. */
  value: number | null;
}

/** The port at one moment. On a board, null stands for what cannot be seen. */
export interface PortState {
  /** As the host would read it. */
  hpic: number | null;
  hpiar: number | null;
  hpiaw: number | null;
  pwremu: number | null;
  /** Oldest first. */
  readWords: FifoWord[];
  writeWords: FifoWord[];
  /** What the port's DMA is doing. */
  dma: 'idle' | 'reading' | 'writing' | 'halted';
  /** An emulation suspend is in force. A stop in the monitor is not one (H-64). */
  suspended: boolean;
  dmaHalted: boolean;
  /** The FIFOs come from a model fed the same cycles, and were not seen. */
  estimated: boolean;
  /** Nanoseconds, as `Bus.now`. */
  time: number;
}
