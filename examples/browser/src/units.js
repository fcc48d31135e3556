export const usesFahrenheit = () => localStorage.getItem('unit') === 'F';

export const formatTemperature = (celsius) =>
  usesFahrenheit() ? `${Math.round(celsius * 1.8 + 32)} °F` : `${Math.round(celsius)} °C`;
