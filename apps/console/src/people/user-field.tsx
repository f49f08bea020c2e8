import type { ReactNode } from 'react';
import { useApi } from '../api/queries.ts';
import { TextField } from '../design/fields.tsx';
import { reachOf } from './holders.ts';

interface UserProps {
  placeholder: string;
  value: string;
  onChange: (user: string) => void;
}

/** Names whom a token or a key is for, and says which roles come with that name. */
export function UserField(props: UserProps): ReactNode {
  const grants = useApi('/v2/access/list', {}).data;
  const user = props.value.trim();
  const roles = grants?.filter((grant) => grant.user === user).map((grant) => `${grant.role} on ${reachOf(grant)}`);
  const hint =
    user && roles
      ? `${user} ${roles.length > 0 ? `is ${roles.join('; ')}` : 'has no role yet'}.`
      : "It has this user's roles.";
  return <TextField label="User" hint={hint} required {...props} />;
}
