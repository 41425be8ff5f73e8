/** What the local pipeline is signed for. It checks no signature, but the SDK must have something to sign with. */
export const DUMMY_CREDENTIALS = { accessKeyId: 'local', secretAccessKey: 'local' } as const;
