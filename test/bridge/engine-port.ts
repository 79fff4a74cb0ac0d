// The other end of engine-port.c: it answers the C bridge's port functions from an engine.
const ACCESSES = ['hpic', 'hpid++', 'hpia', 'hpid'];
const QUESTION_BYTES = 12;
/** Between questions the CPU runs in short steps, so that a busy one does not slow each strobe. */
const STEP_NS = 20_000;

export function answerPortFunctions(socket, { bus }) {
  const strobe = async (pins, value) => {
    const half = bus.width === 32 ? undefined : pins & 8 ? 'second' : 'first';
    const run = { access: ACCESSES[pins & 3], write: !(pins & 4), half, data: Uint32Array.of(value) };
    const { held } = await bus.transfer({ runs: [run], handshake: pins & 16 ? 'pin' : 'none', by: 'flow' });
    return [Number(!held), run.data[0]];
  };
  const answers = [
    strobe,
    async () => [1, Math.floor(bus.now() / 1000)],
    () => bus.reset().then(() => [1, 1]),
    async () => [1, Number(await bus.waitForHint(0))],
    (_, microseconds) => bus.delay(1000 * microseconds).then(() => [1, 0]),
  ];
  socket.on('readable', async () => {
    for (let asked; (asked = socket.read(QUESTION_BYTES));) {
      const [question, pins, value] = new Uint32Array(Uint8Array.from(asked).buffer);
      socket.write(Buffer.from(Uint32Array.from(await answers[question](pins, value)).buffer));
    }
  });
  const ticker = setInterval(() => bus.delay(STEP_NS), 2);
  socket.on('error', () => {}).on('close', () => clearInterval(ticker));
}
