export function useUnit(): 'C' | 'F' {
  return localStorage.getItem('unit') === 'F' ? 'F' : 'C';
}
