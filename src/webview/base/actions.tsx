import { useState } from 'preact/hooks';
import { describeError } from '../../hpi/errors';
import { Banner } from './components';

export type Act = (action: () => Promise<unknown>) => void;

/** `act` runs what the user asked for, and then `onDone`. If that fails, `refusal` is a banner that says why. */
export function useActions(onDone?: () => void) {
  const [failure, setFailure] = useState<string>();
  const dismiss = () => setFailure(undefined);
  const act: Act = (action) => {
    dismiss();
    void action().then(onDone, (error) => setFailure(describeError(error)));
  };
  const refusal = failure !== undefined && (
    <Banner kind="error" onClose={dismiss}>
      {failure}
    </Banner>
  );
  return { act, refusal, dismiss };
}
