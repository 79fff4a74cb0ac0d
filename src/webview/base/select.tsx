interface SelectProps<Value extends string> {
  label: string;
  value: Value;
  /** Each value with its text. */
  options: Partial<Record<Value, string | { label: string }>>;
  onChange: (value: Value) => void;
}

export function Select<Value extends string>({ label, value, options, onChange }: SelectProps<Value>) {
  return (
    <select
      aria-label={label}
      title={label}
      value={value}
      onChange={(event) => onChange(event.currentTarget.value as Value)}
    >
      {Object.entries<string | { label: string } | undefined>(options).map(([name, option]) => (
        <option value={name}>{typeof option === 'string' ? option : option?.label}</option>
      ))}
    </select>
  );
}
