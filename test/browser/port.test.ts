import { useEditor } from '../support/use-editor';

describe('the Port view', () => {
  const editor = useEditor();

  it('says what it is for when there is no session', async () => {
    await editor.palette('HPI: Show Port');
    const port = await editor.view('port');
    await port.getByRole('button', { name: 'Start Debugging' }).waitFor();
  });
});
