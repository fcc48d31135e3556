import { spyOn } from 'liveseam';
import * as weather from './weather.js';

export const wind = spyOn(weather, 'wind').mockReturnValue('helper');
