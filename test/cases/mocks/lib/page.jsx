import Logo from './logo.jsx';

export const atLoad = Logo();
export const page = () => <Logo />;
