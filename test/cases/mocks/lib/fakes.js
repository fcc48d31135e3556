export const fakeGateway = (overrides = {}) => ({ charge: () => 'fake', ...overrides });
