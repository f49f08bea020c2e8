import type { S3Location } from '@pawl/image-store';

/** Reads `http(s)://ACCESS_KEY:SECRET_KEY@host/bucket[/prefix][?region=…]`. A string says what is wrong. */
export function parseS3Url(url: URL): S3Location | string {
  const [bucket = '', ...folders] = url.pathname.split('/').filter(Boolean);
  if (!url.username || !url.password) return 'must hold an access key and a secret key: https://KEY:SECRET@host/bucket';
  if (!/^[a-z0-9][a-z0-9.-]{1,61}[a-z0-9]$/.test(bucket))
    return 'must name a valid bucket: https://KEY:SECRET@host/bucket';
  if (!folders.every((folder) => /^[\w.-]+$/.test(folder)))
    return 'must have a prefix of letters, digits, ".", "_" and "-"';
  if (url.searchParams.keys().some((key) => key !== 'region')) return 'takes no parameter other than region';
  return {
    endpoint: new URL(url.origin),
    accessKey: decodeURIComponent(url.username),
    secretKey: decodeURIComponent(url.password),
    region: url.searchParams.get('region') ?? 'us-east-1',
    bucket,
    prefix: folders.map((folder) => `${folder}/`).join(''),
  };
}
