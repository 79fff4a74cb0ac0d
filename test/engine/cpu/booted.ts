import { Rig } from '../rig';
import { fixtureImage } from './machine';

export const DATA = 0x0090_0000;

/** A whole engine, whose host has loaded system.s through the port and started it at a routine. */
export async function bootRoutine(routine, registers = {}, options = {}) {
  const rig = new Rig(options);
  const image = fixtureImage('system', rig.engine.memory.endian);
  const address = (name) => image.symbols.find((symbol) => symbol.name === name).address;
  const { cpu } = rig.engine;
  await rig.driver.booter.load(image);
  for (const [name, value] of Object.entries(registers)) cpu.setRegister(name, value);
  rig.engine.overrideBootAddress(address(routine));
  await rig.driver.port.setDspint();
  // The boot's DSPINT stays set until the program clears it.
  rig.engine.writeRegister('hpic', 2);
  await rig.delay(1000);
  return Object.assign(rig, { cpu, addressOf: address, register: (name) => cpu.registers().get(name) });
}
