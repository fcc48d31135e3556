import { mock, replace, spyOn } from 'liveseam';
import { eq, untidyTest as test } from '../support/index.js';
import { wind } from './lib/calm.js';
import { forecast } from './lib/forecast.js';
import * as weather from './lib/weather.js';

const atLoad = forecast();
spyOn(weather, 'sky').mockReturnValue('south');
replace(weather.station, 'name', () => 'south');

test("south has its own and its helper's patches, and none that another file has left", () => {
  const real = { sky: 'real', wind: 'helper', rain: 'real', station: 'real', height: 'real', tide: 'real' };
  eq(atLoad, real);
  eq(forecast(), { ...real, sky: 'south', station: 'south' });
  eq(wind.mock.calls.length, 2);

  spyOn(weather, 'rain').mockReturnValue('left');
  spyOn(weather.station, 'height').mockReturnValue('left');
  mock('./lib/sea.js', () => ({ tide: () => 'left' }));
  eq(forecast().tide, 'left');
});
