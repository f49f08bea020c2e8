import { useId, useState, type ComponentProps, type ReactNode } from 'react';

interface Labelled {
  label: string;
  hint?: ReactNode;
}

interface Valued<Value> extends Labelled {
  value: Value;
  onChange: (value: Value) => void;
}

type Wiring = Pick<ComponentProps<'input'>, 'id' | 'aria-describedby'>;

export function Field({ label, hint, children }: Labelled & { children: (wiring: Wiring) => ReactNode }): ReactNode {
  const id = useId();
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      {children({ id, 'aria-describedby': hint ? `${id}-hint` : undefined })}
      {hint && <small id={`${id}-hint`}>{hint}</small>}
    </div>
  );
}

export function TextField({
  label,
  hint,
  onChange,
  ...input
}: Valued<string> & Omit<ComponentProps<'input'>, 'onChange'>): ReactNode {
  return (
    <Field label={label} hint={hint}>
      {(wiring) => (
        <input
          autoComplete="off"
          autoCapitalize="off"
          spellCheck={false}
          {...wiring}
          {...input}
          onChange={({ target }) => onChange(target.value)}
        />
      )}
    </Field>
  );
}

interface FileProps extends Labelled {
  required?: boolean;
  onChange: (file: File | undefined) => void;
}

export function FileField({ label, hint, required, onChange }: FileProps): ReactNode {
  return (
    <Field label={label} hint={hint}>
      {(wiring) => (
        <input {...wiring} type="file" required={required} onChange={({ target }) => onChange(target.files?.[0])} />
      )}
    </Field>
  );
}

interface SelectProps extends Valued<string> {
  options: readonly string[];
  /** The name of a first option, whose value is empty. */
  blank?: string;
  nameOf?: (option: string) => string;
}

export function SelectField({ label, hint, value, onChange, options, blank, nameOf = String }: SelectProps): ReactNode {
  // An address may name a value that isn't listed, and the field must not claim another.
  const listed = !value || options.includes(value) ? options : [value, ...options];
  return (
    <Field label={label} hint={hint}>
      {(wiring) => (
        <select {...wiring} value={value} onChange={({ target }) => onChange(target.value)}>
          {blank && <option value="">{blank}</option>}
          {listed.map((option) => (
            <option key={option} value={option}>
              {nameOf(option)}
            </option>
          ))}
        </select>
      )}
    </Field>
  );
}

export function CheckField({ label, hint, value, onChange }: Valued<boolean>): ReactNode {
  return (
    <label className="check">
      <input type="checkbox" checked={value} onChange={({ target }) => onChange(target.checked)} />
      <span>
        {label} {hint && <span className="quiet">{hint}</span>}
      </span>
    </label>
  );
}

/** As `chosenFrom`, but the first option that was shown stays the default when another comes before it. */
export function useChosen(options: readonly string[], choice: string | undefined): string {
  const [first, setFirst] = useState(options[0]);
  if (first === undefined && options.length > 0) setFirst(options[0]);
  return chosenFrom(options, choice ?? first);
}

/** What was chosen if it is still on offer, and else the first that is. */
export function chosenFrom(options: readonly string[], choice: string | undefined): string {
  return options.find((option) => option === choice) ?? options[0] ?? '';
}
