export const low = () => 'real low';
export const kept = 'kept';
