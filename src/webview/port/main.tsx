import { NoSession } from '../base/components';
import { mount } from '../base/mount';

mount(() => (
  <NoSession icon="circuit-board">
    The port's registers, FIFOs and interrupt lines appear here during a debug session.
  </NoSession>
));
