export const greet = () => 'real';
export class Token {}
