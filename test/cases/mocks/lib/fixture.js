export const code = 202;
export const wrap = (value) => `<${value}>`;
