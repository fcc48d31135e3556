import { tide } from './sea.js';
import { rain, sky, station, wind } from './weather.js';

export const forecast = () => ({
  sky: sky(),
  wind: wind(),
  rain: rain(),
  station: station.name(),
  height: station.height(),
  tide: tide(),
});
